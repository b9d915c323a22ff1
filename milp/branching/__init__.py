"""Branch, cut and price at one service level: the bound where trunk trips are few and lumpy."""
