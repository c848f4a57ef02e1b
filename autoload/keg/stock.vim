" Description: keg's place beside ALE's stock linters.

let s:replaced = ['eslint', 'xo']
" Stock fixers, and the usual name of a fixer for prettierd, with the tools that they run.
let s:fixers = {
\   'eslint': ['eslint'],
\   'eslint_d': ['eslint'],
\   'prettier': ['prettier'],
\   'prettier-eslint': ['eslint', 'prettier'],
\   'prettier_eslint': ['eslint', 'prettier'],
\   'prettierd': ['prettier'],
\   'xo': ['eslint'],
\}
" The lists in g:ale_linters that keg wrote, and the user did not.
let s:default_lists = {}

" For some filetypes ALE enables a fixed list of linters rather than all.
function! keg#stock#JoinDefaults(filetype) abort
    if exists('b:ale_linters') || get(g:, 'ale_linters_explicit') || has_key(get(g:, 'ale_linters', {}), a:filetype)
        return
    endif

    let l:names = map(ale#linter#Get(a:filetype), 'v:val.name')

    if index(l:names, 'keg') < 0
        let s:default_lists[a:filetype] = l:names + ['keg']
        let g:ale_linters[a:filetype] = s:default_lists[a:filetype]
    endif
endfunction

function! s:IsListedByUser(buffer, name) abort
    let l:local = getbufvar(a:buffer, 'ale_linters', {})

    for l:filetype in split(getbufvar(a:buffer, '&filetype'), '\.')
        let l:names = type(l:local) is v:t_dict
        \   ? get(l:local, l:filetype, get(g:ale_linters, l:filetype))
        \   : l:local

        if type(l:names) is v:t_list && l:names isnot get(s:default_lists, l:filetype) && index(l:names, a:name) >= 0
            return 1
        endif
    endfor

    return 0
endfunction

" The stock linters that run although keg does. Must run in the buffer itself.
function! keg#stock#DoubledLinters(buffer) abort
    let l:names = map(keg#ale#Linters(a:buffer), 'v:val.name')

    return index(l:names, 'keg') < 0 ? [] : filter(l:names, 'index(s:replaced, v:val) >= 0 && s:IsListedByUser(a:buffer, v:val)')
endfunction

" The fixers that run a tool which a keg fixer in the same list runs too.
function! keg#stock#DoubledFixers(fixers) abort
    let l:tools = keg#fixers#Tools(a:fixers)

    return filter(copy(a:fixers), {_, name ->
    \   type(name) is v:t_string && !empty(filter(copy(get(s:fixers, name, [])), {_, tool -> index(l:tools, tool) >= 0}))
    \})
endfunction

function! s:Executable(name, Stock, buffer) abort
    if getbufvar(a:buffer, 'keg_is_linting') && !s:IsListedByUser(a:buffer, a:name)
        call keg#ale#DropProblems(a:buffer, a:name)

        return ''
    endif

    return type(a:Stock) is v:t_func ? a:Stock(a:buffer) : a:Stock
endfunction

function! s:BeforeLint(buffer) abort
    let l:linters = keg#ale#Linters(a:buffer)
    let l:has_keg = !empty(filter(copy(l:linters), 'v:val.name is# ''keg'''))

    if !l:has_keg && getbufvar(a:buffer, 'keg_is_linting')
        call keg#status#Set(a:buffer, 'lint', ['off'])
    endif

    if l:has_keg || getbufvar(a:buffer, 'keg_is_linting')
        call setbufvar(a:buffer, 'keg_is_linting', l:has_keg)
    endif

    for l:linter in l:has_keg ? l:linters : []
        if index(s:replaced, l:linter.name) >= 0 && !has_key(l:linter, 'keg_yields')
            let l:linter.keg_yields = 1
            let l:linter.executable = function('s:Executable', [l:linter.name, l:linter.executable])
        endif
    endfor
endfunction

" Where keg lints, the linters that it replaces find no executable, unless the
" user has listed them.
function! keg#stock#AvoidDoubles() abort
    augroup keg_stock
        autocmd!
        autocmd User ALEWantResults call s:BeforeLint(g:ale_want_results_buffer)
    augroup END
endfunction
