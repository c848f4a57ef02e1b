" Description: Colours for :KegAst.

if exists('b:current_syntax')
    finish
endif

syntax match kegAstType /^\s*\%(\S\+: \)\?\zs\u\w*/
syntax match kegAstValue /=\zs\%("\%([^"\\]\|\\.\)*"\?\|\S\+\)/

highlight default link kegAstType Type
highlight default link kegAstValue Constant

let b:current_syntax = 'keg-ast'
