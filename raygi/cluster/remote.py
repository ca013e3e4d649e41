def find_head(a, b):
    return None
