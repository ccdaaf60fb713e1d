"""The exhibit in each format. A renderer knows the document model, and nothing about exposure."""
