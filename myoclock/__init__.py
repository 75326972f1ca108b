"""Muscle age and fatigue from surface EMG."""
