" Description: Adding keg to ALE's default linters, and disabling those that it replaces.

" These are the lists in g:ale_linters that keg wrote, and the user did not.
let s:default_lists = {}
" These are the stock linters that keg has disabled, each with its original executable.
let s:disabled = []

" Returns the linters that ALE runs for a filetype, whatever the current buffer's own settings.
function! s:DefaultNames(filetype) abort
    let l:own = filter(copy(b:), 'v:key =~# ''^ale_linter\%(s\|_aliases\)$''')

    try
        call map(keys(l:own), 'remove(b:, v:val)')

        return map(ale#linter#Get(a:filetype), 'v:val.name')
    finally
        call extend(b:, l:own)
    endtry
endfunction

" For some filetypes ALE enables a fixed list of linters rather than all. Returns
" whether keg has joined one.
function! keg#ale#stock#JoinDefaults(filetype) abort
    if get(g:, 'ale_linters_explicit') || has_key(get(g:, 'ale_linters', {}), a:filetype)
        return 0
    endif

    let l:names = s:DefaultNames(a:filetype)

    if index(l:names, 'keg') >= 0
        return 0
    endif

    let s:default_lists[a:filetype] = l:names + ['keg']
    let g:ale_linters[a:filetype] = s:default_lists[a:filetype]

    return 1
endfunction

function! s:LeaveDefaults() abort
    call filter(get(g:, 'ale_linters', {}), 'v:val isnot get(s:default_lists, v:key)')
    let s:default_lists = {}
endfunction

function! keg#ale#stock#IsListedFor(buffer, filetype, name) abort
    let l:local = getbufvar(a:buffer, 'ale_linters', {})
    let l:names = type(l:local) is v:t_dict
    \   ? get(l:local, a:filetype, get(g:ale_linters, a:filetype))
    \   : l:local

    return type(l:names) is v:t_list && l:names isnot get(s:default_lists, a:filetype) && index(l:names, a:name) >= 0
endfunction

function! s:IsListedByUser(buffer, name) abort
    return !empty(filter(split(getbufvar(a:buffer, '&filetype'), '\.'), 'keg#ale#stock#IsListedFor(a:buffer, v:val, a:name)'))
endfunction

" Returns the stock linters that run although keg does. The buffer must be the current one.
function! keg#ale#stock#DoubledLinters(buffer) abort
    let l:names = flatten(map(filter(copy(keg#tools#All()), '!has_key(v:val, ''package'')'), 'get(v:val, ''stock_linters'', [])'))

    return filter(map(keg#ale#Linters(a:buffer), 'v:val.name'), 'index(l:names, v:val) >= 0 && s:IsListedByUser(a:buffer, v:val)')
endfunction

" Returns the fixers that run a tool which a keg fixer in the same list runs too.
function! keg#ale#stock#DoubledFixers(fixers) abort
    let l:names = keg#ale#fixers#Tools(a:fixers)
    let l:tools = filter(copy(keg#tools#All()), 'index(l:names, v:val.name) >= 0')

    return filter(copy(a:fixers), {_, Fixer -> !empty(filter(copy(l:tools), {_, tool -> index(get(tool, 'stock_fixers', []), Fixer) >= 0}))})
endfunction

" A stock linter may run a global or an older copy of its tool, which keg does not.
function! s:IsInstalled(buffer, package, oldest) abort
    let l:above = filter(keg#load#scope#ProjectFiles(keg#buffer#Path(a:buffer)), 'v:val =~# ''/package\.json$''')
    call map(l:above, 'fnamemodify(v:val, '':h'') . ''/node_modules/'' . a:package . ''/package.json''')
    let l:manifest = get(filter(l:above, 'filereadable(v:val)'), 0, '')
    let l:found = matchlist(filereadable(l:manifest) ? readfile(l:manifest) : [], '"version": *"\(\d\+\)\.\(\d\+\)')

    return !empty(l:found) && l:found[1] * 1000 + l:found[2] >= a:oldest[0] * 1000 + a:oldest[1]
endfunction

" Returns whether a stock linter leaves its tool to keg.
function! s:Yields(name, buffer) abort
    let l:tool = filter(copy(keg#tools#All()), 'index(get(v:val, ''stock_linters'', []), a:name) >= 0')[0]

    if !has_key(l:tool, 'package')
        return !s:IsListedByUser(a:buffer, a:name)
    endif

    " Turning the tool off in keg, and listing ALE's linter for it, hands the tool to ALE.
    return call('s:IsInstalled', [a:buffer] + l:tool.package)
    \   && (get(keg#buffer#Options(a:buffer).tools, l:tool.name, 1) || !s:IsListedByUser(a:buffer, a:name))
endfunction

function! s:Disables(name, buffer) abort
    if index(getbufvar(a:buffer, 'keg_yielding', []), a:name) >= 0
        call keg#ale#DropProblems(a:buffer, a:name)

        return 1
    endif
endfunction

function! s:Executable(name, Stock, buffer) abort
    return g:keg_private.protect(function('s:Disables', [a:name, a:buffer])) ? '' : type(a:Stock) is v:t_func ? a:Stock(a:buffer) : a:Stock
endfunction

function! s:BeforeLint(buffer) abort
    if get(g:, 'ale_linters_explicit') && !empty(s:default_lists)
        call s:LeaveDefaults()
        call setbufvar(a:buffer, 'keg_is_linting', 1)
    endif

    let l:linters = keg#ale#Linters(a:buffer)
    let l:has_keg = !empty(filter(copy(l:linters), 'v:val.name is# ''keg'''))

    if l:has_keg
        call setbufvar(a:buffer, 'keg_is_linting', 1)
    elseif getbufvar(a:buffer, 'keg_is_linting')
        call setbufvar(a:buffer, 'keg_is_linting', 0)
        call keg#ui#status#Set(a:buffer, 'lint', ['off'])
    endif

    let l:names = keg#tools#Entries('stock_linters')
    let l:stock = l:has_keg ? filter(copy(l:linters), 'index(l:names, v:val.name) >= 0') : []
    let l:yielding = filter(map(copy(l:stock), 'v:val.name'), 's:Yields(v:val, a:buffer)')

    if !empty(l:yielding + getbufvar(a:buffer, 'keg_yielding', []))
        call setbufvar(a:buffer, 'keg_yielding', l:yielding)
        call keg#ale#LogYielding(a:buffer, l:yielding)
    endif

    for l:linter in l:stock
        if !has_key(l:linter, 'keg_is_disabled')
            call add(s:disabled, [l:linter, l:linter.executable])
            let l:linter.keg_is_disabled = 1
            let l:linter.executable = function('s:Executable', [l:linter.name, l:linter.executable])
        endif
    endfor
endfunction

" Where keg lints, the linters that it replaces find no executable.
function! keg#ale#stock#AvoidDoubles() abort
    augroup keg_stock
        autocmd!
        autocmd User ALEWantResults call g:keg_private.protect(function('s:BeforeLint', [g:ale_want_results_buffer]))
    augroup END
endfunction

" Undoes all that this script has changed in ALE.
function! keg#ale#stock#Restore() abort
    call s:LeaveDefaults()

    for [l:linter, l:Executable] in s:disabled
        let l:linter.executable = l:Executable
        silent! unlet l:linter.keg_is_disabled
    endfor
endfunction
