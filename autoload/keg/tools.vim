" Description: The list of tools. Each is a file in tools/, and no other script names one.
"   A tool's Define() returns its `name` in requests, a `title`, the name of its
"   `fixer`, a `summary` of what that applies, and the keys below. It may leave out
"   those from options on, and manifest_keys.

" lints, formats    what it does besides fixing
" filetypes         where :ALEFixSuggest offers its fixer
" config_files      patterns for the start of its configs' names
" manifest_keys     the keys of package.json that configure it
" options           the options of a request, each with ALE's variable for it
" path_options      the same for paths, which are sent only if they are set
" flag_options      the option that takes the flags of :KegLint and :KegFix
" value_flags       those of its flags whose value is the next word
" whitespace_rules  the rules that g:ale_warn_about_trailing_whitespace turns off
" package           its package and oldest version, if keg has no copy of its own
" stock_linters     ALE's linters that run it too
" stock_fixers      ALE's fixers that run it too
" job_handlers      ALE's function that reads the output of bin/keg-lint
let s:cache = {}

function! keg#tools#All() abort
    if !has_key(s:cache, 'tools')
        let l:scripts = filter(sort(keys(g:keg_private.scripts)), 'v:val =~# ''^autoload/keg/tools/''')
        let s:cache.tools = map(l:scripts, 'call(''keg#tools#'' . fnamemodify(v:val, '':t:r'') . ''#Define'', [])')
    endif

    return s:cache.tools
endfunction

" Returns one field of each tool that has a `role`, which is 'lints' or 'formats'.
function! keg#tools#That(role, field) abort
    return map(filter(copy(keg#tools#All()), 'get(v:val, a:role)'), 'get(v:val, a:field, {})')
endfunction

" Returns all tools' entries for a key, in one List. A Dictionary gives pairs.
function! keg#tools#Entries(key) abort
    if !has_key(s:cache, a:key)
        let l:values = map(copy(keg#tools#All()), 'get(v:val, a:key, [])')
        let s:cache[a:key] = flatten(map(l:values, 'type(v:val) is v:t_dict ? items(v:val) : v:val'), 1)
    endif

    return copy(s:cache[a:key])
endfunction

" Returns pairs of a request's option and ALE's variable.
function! keg#tools#Options() abort
    return keg#tools#Entries('options') + keg#tools#Entries('path_options')
endfunction
