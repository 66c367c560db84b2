"""Labels the lines of whole documents with stacked dependency networks."""
