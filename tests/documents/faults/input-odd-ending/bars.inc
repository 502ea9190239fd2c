\half{\linewidth-4cm}
