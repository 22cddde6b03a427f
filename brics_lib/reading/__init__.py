"""Read closes or returns from a file as its vendor or a spreadsheet wrote it.

``prices`` has the two public functions. Start with ``steps``, which runs these in turn:

1. ``files`` gives ``rows`` of text, from ``archives``, ``text`` (with ``decoding``) or ``workbooks``
   (with ``markup``).
2. ``layout`` finds the table, and ``headings`` the names of its columns.
3. ``panels`` keeps one series' rows. ``columns`` chooses its values and, with ``dating``, its dates: by
   ``lookup`` if they were named, and otherwise by the ``words`` in ``words.toml``.
4. ``records`` picks out the rows that hold data.
5. ``timeline`` reads the column of ``dates``, and ``numbers`` the column of values.
6. ``checks`` makes sure that the result is one plausible value per day.
"""

from .prices import read_prices, read_returns

__all__ = ["read_prices", "read_returns"]
