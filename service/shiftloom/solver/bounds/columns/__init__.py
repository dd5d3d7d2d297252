"""The bound by column generation."""
