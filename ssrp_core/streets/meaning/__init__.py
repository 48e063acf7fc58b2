"""What the raw OpenStreetMap tags of one way or node mean for a bus and for a child on foot.

A list of values is several ways merged into one, and the strictest reading wins. No text raises.
"""
