"""From candidate symbols to trees, whatever their source."""
