" Description: The project's own ESLint, from keg's daemon.

call keg#lint#Define('jsonc')
