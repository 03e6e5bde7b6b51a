"""The chance that a margin of random loads and strengths is zero or less, after Chaves Neto."""
