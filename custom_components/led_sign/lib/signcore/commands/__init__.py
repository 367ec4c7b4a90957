"""What users ask for, and the one schema that every front end passes it through."""
