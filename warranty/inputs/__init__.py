"""From the user's files to typed rows in schema `staging`.

file -> cells (text) -> raw (typed, kept between runs) -> staging (names and periods settled)
"""
