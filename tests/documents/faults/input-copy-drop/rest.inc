\hspace{\widthof{a}}x
