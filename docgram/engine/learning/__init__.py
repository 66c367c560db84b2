"""Training in rounds, the learners, and the model file."""
