"""The campaign file: tubes, fluids, runs and fits, validated and in SI."""
