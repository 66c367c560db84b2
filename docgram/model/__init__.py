"""Boxes, pages, trees and the logical document: the types that every stage shares."""
