"""The keys that the YAML files may hold, as pydantic models. The JSON Schemas are made from them."""
