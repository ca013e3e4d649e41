"""A router's own source as a genome: its sites, the edits that they allow, and patches of those."""
