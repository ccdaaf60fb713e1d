"""What the exhibit says: a module per part, each yielding blocks of the document model."""
