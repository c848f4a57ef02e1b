" Description: keg's entries in ALE's registry of fixers, and who uses them.

let s:eslint_filetypes = [
\   'astro', 'css', 'graphql', 'html', 'javascript', 'javascriptreact', 'json', 'json5',
\   'jsonc', 'markdown', 'svelte', 'typescript', 'typescriptreact', 'vue', 'yaml',
\]
let s:all_filetypes = s:eslint_filetypes + ['handlebars', 'htmlangular', 'less', 'mdx', 'scss']
let s:tools = {
\   'keg': ['eslint', 'prettier'],
\   'keg_eslint': ['eslint'],
\   'keg_prettier': ['prettier'],
\}

function! keg#fixers#Register() abort
    if !exists('s:is_registered')
        let s:is_registered = 1
        call ale#fix#registry#Add('keg', 'keg#fix#Both', s:all_filetypes, 'Apply ESLint''s fixes, then Prettier, from keg''s daemon.')
        call ale#fix#registry#Add('keg_eslint', 'keg#fix#Eslint', s:eslint_filetypes, 'Apply ESLint''s fixes from keg''s daemon.')
        call ale#fix#registry#Add('keg_prettier', 'keg#fix#Prettier', s:all_filetypes, 'Apply Prettier from keg''s daemon.')
    endif
endfunction

function! s:AsList(fixers) abort
    return type(a:fixers) is v:t_list ? a:fixers : [a:fixers]
endfunction

" What an option that is a List, or a Dictionary by filetype, has for a buffer.
function! s:Lookup(buffer, name, fallback_key) abort
    let l:option = keg#Var(a:buffer, a:name, {})

    if type(l:option) isnot v:t_dict
        return copy(s:AsList(l:option))
    endif

    let l:keys = filter(split(getbufvar(a:buffer, '&filetype'), '\.'), 'has_key(l:option, v:val)')
    let l:fixers = []

    for l:key in empty(l:keys) ? [a:fallback_key] : l:keys
        call extend(l:fixers, s:AsList(get(l:option, l:key, [])))
    endfor

    return l:fixers
endfunction

" The fixers that :ALEFix would run. ALE does not export its own lookup.
function! keg#fixers#Get(buffer) abort
    return s:Lookup(a:buffer, 'fixers', '*')
endfunction

function! keg#fixers#OnSave(buffer) abort
    let l:ignored = s:Lookup(a:buffer, 'fix_on_save_ignore', '')

    return filter(keg#fixers#Get(a:buffer), 'index(l:ignored, v:val) < 0')
endfunction

" The tools that keg runs for a list of fixers.
function! keg#fixers#Tools(fixers) abort
    let l:tools = []

    for l:name in filter(copy(a:fixers), 'type(v:val) is v:t_string')
        call extend(l:tools, get(s:tools, l:name, []))
    endfor

    return uniq(sort(l:tools))
endfunction

" Loads the tools as a buffer opens, so that its first save finds them ready.
function! keg#fixers#Warm(buffer) abort
    let l:tools = keg#fixers#Tools(keg#fixers#Get(a:buffer))

    if !empty(l:tools) && keg#buffer#IsFile(a:buffer) && !ale#ShouldDoNothing(a:buffer)
        call keg#request#Send(a:buffer, keg#buffer#Message(a:buffer, 'vim-warm', {'tools': l:tools}), {_ -> 0})
        call keg#ahead#Watch(a:buffer)
    endif

    if !empty(l:tools)
        call keg#fixers#Register()
    endif
endfunction
