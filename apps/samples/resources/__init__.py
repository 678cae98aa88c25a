from importlib import import_module

# In this order: printing adds to the others.
for _name in ("samples", "deliveries", "vessels", "studies", "printing", "of_clients"):
    import_module(f"{__name__}.{_name}")
