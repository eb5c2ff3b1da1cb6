"""Carrying out the steps of a sitting: on the headset, in background jobs, and on the participant's screen."""
