"""Files in, tables out.

A table travels ``files`` (bytes) → ``grid`` (cells) → ``tables`` (headers and rows) → ``cells``
(numbers, names, angles) → ``network_tables`` or ``lists``. GNU Gama's XML and the files of digital
levels have readers of their own. ``read`` chooses among them by content, never by a file's name.
"""
