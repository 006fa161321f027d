"""Results, tables, exports, pictures and words."""
