"""Exhibits and exports: one document model, and a renderer per format."""
