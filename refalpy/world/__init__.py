"""What a run has of the world: its environment, streams, store and time limit."""
