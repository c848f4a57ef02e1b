" Description: Whether a file may belong to a project, decided without Node.
"   This decides whether the other scripts load, so it uses only the list of tools.

let s:project_files = '\C^\%(' . join(['package\.\%(json\|yaml\)$'] + keg#tools#Entries('config_files'), '\|') . '\)'
let s:linter_files = join(map(keg#tools#That('lints', 'config_files'), 'join(v:val, ''\|'')'), '\|')
" A linter of which keg has no copy may run by a script alone, so its package counts as a key.
let s:linter_keys = '\C"\%(' . join(keg#tools#Entries('manifest_keys')
\   + map(filter(keg#tools#That('lints', 'package'), '!empty(v:val)'), 'v:val[0]'), '\|') . '\)"'
" This caches each directory's time, and the manifests and configs in it.
let s:listings = {}

function! keg#load#scope#IsProjectFile(path) abort
    return fnamemodify(a:path, ':t') =~# s:project_files
endfunction

function! s:ProjectFilesIn(directory) abort
    let l:time = getftime(a:directory)

    if get(s:listings, a:directory, [-2])[0] == l:time
        return s:listings[a:directory][1]
    endif

    let l:names = []
    silent! let l:names = readdir(a:directory)
    " A directory may let its files be read, but not be listed.
    let l:names = empty(l:names) && filereadable(a:directory . '/package.json') ? ['package.json'] : l:names
    let l:paths = map(filter(l:names, 'v:val =~# s:project_files'), 'a:directory . ''/'' . v:val')
    " Times count whole seconds, so a recent one may hide the next change.
    let s:listings[a:directory] = [l:time < localtime() - 2 ? l:time : -2, l:paths]

    return l:paths
endfunction

" Returns the manifests and configs above a file, and above what it links to.
function! keg#load#scope#ProjectFiles(path) abort
    let l:files = []

    for l:path in uniq([a:path, resolve(a:path)])
        while l:path isnot# fnamemodify(l:path, ':h')
            let l:path = fnamemodify(l:path, ':h')
            call extend(l:files, s:ProjectFilesIn(l:path))
        endwhile
    endfor

    return l:files
endfunction

function! keg#load#scope#HasLinterConfig(path) abort
    for l:file in keg#load#scope#ProjectFiles(a:path)
        if fnamemodify(l:file, ':t') =~# s:linter_files
        \|| l:file =~# '/package\.json$' && filereadable(l:file) && match(readfile(l:file), s:linter_keys) >= 0
            return 1
        endif
    endfor

    return 0
endfunction

function! keg#load#scope#IsScript(buffer) abort
    return getbufvar(a:buffer, '&filetype') =~# '^\%(java\|type\)script'
endfunction

function! keg#load#scope#MayUseFixer() abort
    return exists('g:loaded_ale') && string(get(b:, 'ale_fixers', get(g:, 'ale_fixers'))) =~# 'keg'
endfunction

" A tool's options can name a config for files that are in no project.
function! keg#load#scope#HasOptions(buffer, options) abort
    return !empty(filter(map(a:options, '''ale_'' . v:val[1]'), '!empty(getbufvar(a:buffer, v:val, get(g:, v:val)))'))
endfunction

" The same holds for the options of Neovim's own client.
function! keg#load#scope#HasLspOptions() abort
    return !empty(filter(keg#tools#Options(), {_, option -> luaeval(
    \   '(vim.tbl_get(vim.lsp.config.keg, "settings", "keg", _A) or vim.tbl_get(vim.lsp.config.keg, "init_options", _A)) ~= nil', option[0])}))
endfunction

function! keg#load#scope#IsWanted(name) abort
    if a:name is# 'BufWritePre' && keg#load#scope#MayUseFixer() || a:name is# 'LspRoot' && keg#load#scope#HasLspOptions()
    \|| a:name !~# '^\%(FileType\|LspRoot\|Buf\|TextChanged\|CursorHold\|FocusGained\|ALEWantResults\)'
        return 1
    elseif !empty(&buftype) || empty(bufname('')) && empty(&filetype)
        return 0
    endif

    return keg#load#scope#IsScript(bufnr(''))
    \   || keg#load#scope#HasOptions(bufnr(''), keg#tools#Options())
    \   || !empty(keg#load#scope#ProjectFiles(empty(bufname('')) ? getcwd() . '/untitled' : expand('%:p', 1)))
endfunction
