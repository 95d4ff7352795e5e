"""From a grid to what a command needs.

Every table first goes through the same steps: ``panels`` finds its headers, ``turning`` offers it on its side as well,
``header`` joins each column's headings, and ``remarks`` reads what stands around it. The rows are then read by
``results`` for an audit, or streamed by ``scenarios`` for ``solve --from``. ``arrays`` reads a bare matrix or list.
"""
