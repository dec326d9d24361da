"""One module per kind of equipment, named as its field in the `Equipment` message.

A module has `add(plant, equipment)`, or `add_node(plant, equipment)` if other equipment connects to it.
"""
