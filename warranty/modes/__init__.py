"""Two failure modes in one component: detect them, split them and roll them up."""
