"""Line editing, verbs, and replies in text and JSON."""
