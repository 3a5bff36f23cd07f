format_version: 2
layout: {encoding: cp037, line_end: none}
