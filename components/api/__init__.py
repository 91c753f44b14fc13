"""The way from a recipe to the arrays that the browser draws."""
