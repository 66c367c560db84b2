"""Scans as arrays: even paper, level lines, and generated wear. Darkness runs from 0 for paper to 255."""

import cv2

cv2.setNumThreads(0)  # docgram forks its own workers
