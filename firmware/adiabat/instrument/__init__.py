"""The loop, the run sequence, the safety supervisor and jacket control."""
