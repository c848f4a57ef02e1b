" Description: Whether a file can be of interest to keg, told without Node.
"   This decides whether the other scripts load, so it uses none of them.

let s:eslint_files = '\.eslintrc\|eslint\.config\.\|xo\.config\.\|\.xo-config'
let s:project_files = '\C^\%(package\.\%(json\|yaml\)$\|\.prettierrc\|prettier\.config\.\|' . s:eslint_files . '\)'
" For each directory: its time, and the project's files in it.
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

" The manifests and configs above a file, and above what it links to.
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

function! s:MayConfigureEslint(file) abort
    let l:name = fnamemodify(a:file, ':t')

    return l:name is# 'package.json'
    \   ? filereadable(a:file) && match(readfile(a:file), '\C"\%(eslintConfig\|xo\)"') >= 0
    \   : l:name =~# s:eslint_files
endfunction

function! keg#load#scope#HasEslintConfig(path) abort
    for l:file in keg#load#scope#ProjectFiles(a:path)
        if s:MayConfigureEslint(l:file)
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

" Options can name a config that lies elsewhere.
function! keg#load#scope#HasOptions(buffer) abort
    for l:name in ['ale_keg_prettier_fallback_config', 'ale_javascript_prettier_options', 'ale_javascript_eslint_options']
        if !empty(getbufvar(a:buffer, l:name, get(g:, l:name)))
            return 1
        endif
    endfor

    return 0
endfunction

" Takes the name of what has happened in the current buffer: see plugin/keg.vim.
function! keg#load#scope#IsWanted(name) abort
    if a:name is# 'BufWritePre' && keg#load#scope#MayUseFixer()
    \|| a:name !~# '^\%(FileType\|Buf\|TextChanged\|CursorHold\|FocusGained\|ALEWantResults\)'
        return 1
    elseif !empty(&buftype) || empty(bufname('')) && empty(&filetype)
        return 0
    endif

    return keg#load#scope#IsScript(bufnr(''))
    \   || keg#load#scope#HasOptions(bufnr(''))
    \   || !empty(keg#load#scope#ProjectFiles(empty(bufname('')) ? getcwd() . '/untitled' : expand('%:p', 1)))
endfunction
