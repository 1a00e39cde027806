"""The project file and the model files, as checked records: one module a section."""
