"""What is asked and what is answered. Nothing here imports any other part of bidpack."""
