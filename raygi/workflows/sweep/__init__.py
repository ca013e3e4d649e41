"""The runs of a sweep are made side by side with their files held back, and are then put in place in run order."""
