"""Files in, tables out.

A table travels ``files`` (bytes) → ``grid`` (cells) → ``tables`` (headers, by ``headings`` and
``layouts``) → ``cells`` (numbers, names, angles) → ``network_tables`` or ``lists``. ``gama`` and
``levels`` read their own formats. ``reading`` chooses among them by content, never by name.
"""
