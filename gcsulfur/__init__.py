"""The science of trace sulfur by gas chromatography, with no web framework and no database."""
