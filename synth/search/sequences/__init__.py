"""The engines that find or refute a fixed sequence."""
