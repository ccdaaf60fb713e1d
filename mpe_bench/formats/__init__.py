"""What every input shares: size limits, decoding, delimited text and YAML."""
