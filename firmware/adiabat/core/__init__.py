"""Streaming numerics in fixed memory. No hardware, clock or file."""
