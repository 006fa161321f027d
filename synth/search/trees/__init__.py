"""The engines that find or refute a decision tree of rows."""
