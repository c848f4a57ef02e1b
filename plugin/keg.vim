" Description: keg's commands and autocommands. The rest loads when it is needed.
"   keg may be updated while Vim runs. So the scripts load all at once, and every
"   command and event goes through enter(), which switches to a new version if need be.
"   Versions share only this file's path, that function and the names that it takes.

if exists('g:loaded_keg')
    finish
endif

let g:loaded_keg = 1
let s:root = expand('<sfile>:p:h:h')
" This says whether autoloading would find another copy of keg than this one.
let s:has_moved = 1
" `scripts` has the lines of each file that is in use, as they were when it loaded.
let g:keg_private = {'is_loaded': 0, 'scripts': {}}

function! s:Read(name) abort
    let l:path = s:root . '/' . a:name

    return filereadable(l:path) ? readfile(l:path, 'b') : []
endfunction

" `function` is any function that the script defines.
function! s:Source(name, function) abort
    let l:is_loaded = exists('*' . a:function)

    " Unless it has autoloaded a script, Vim would do so later, from whatever is then on disk.
    try
        let l:unused = g:{a:function}
    catch /E121/
        " The variable does not exist. Looking it up is what autoloads the script.
    endtry

    if l:is_loaded || !exists('*' . a:function) || s:has_moved
        execute 'source' fnameescape(s:root . '/' . a:name)
    endif
endfunction

function! s:Load(name) abort
    let l:lines = s:Read(a:name)

    if a:name =~# '\.vim$'
        call s:Source(a:name, matchstr(matchstr(l:lines, '^function! keg#'), 'keg#[^(]*'))
    elseif has('nvim') && a:name =~# '^lua/'
        call luaeval('(function() package.loaded[_A[1]], package.preload[_A[1]] = nil, loadfile(_A[2]) end)()',
        \   [tr(a:name[4:-5], '/', '.'), s:root . '/' . a:name])
    endif

    let g:keg_private.scripts[a:name] = l:lines
endfunction

function! s:LoadDirectory(directory) abort
    for l:name in readdir(s:root . '/' . a:directory)
        if l:name =~# '^\w\+\.\%(vim\|lua\)$'
            call s:Load(a:directory . '/' . l:name)
        elseif l:name =~# '^\w\+$' && isdirectory(s:root . '/' . a:directory . '/' . l:name)
            call s:LoadDirectory(a:directory . '/' . l:name)
        endif
    endfor
endfunction

" Returns this script's current path, or '' while there is none. A system's package
" manager puts each version in a new directory.
function! s:CurrentPath() abort
    let l:paths = globpath(&runtimepath, 'plugin/keg.vim', 1, 1) + [s:root . '/plugin/keg.vim']

    return get(filter(l:paths, 'filereadable(v:val)'), 0, '')
endfunction

function! g:keg_private.is_updated() abort
    return !empty(filter(keys(l:self.scripts), 's:Read(v:val) !=# l:self.scripts[v:val]')) && !empty(s:CurrentPath())
endfunction

" It has no name, because a function with one cannot be replaced while it runs.
function! g:keg_private.enter(name, ...) abort
    if l:self.is_loaded ? keg#load#update#IsDue(a:name) : l:self.is_updated()
        let l:commands = l:self.is_loaded ? keg#load#update#Unload() : []
        unlet! g:loaded_keg
        execute 'source' fnameescape(s:CurrentPath())
        call map(l:commands, 'execute(v:val, '''')')

        return call(g:keg_private.enter, [a:name] + a:000, g:keg_private)
    endif

    if !l:self.is_loaded
        if !filereadable(s:root . '/plugin/keg.vim')
            return
        elseif !has_key(l:self.scripts, 'autoload/keg/load/scope.vim')
            call s:LoadDirectory('autoload/keg/tools')
            call s:Load('autoload/keg/tools.vim')
            call s:Load('autoload/keg/load/scope.vim')
        endif

        if !keg#load#scope#IsWanted(a:name)
            return
        endif

        let s:has_moved = resolve(s:CurrentPath()) isnot# resolve(s:root . '/plugin/keg.vim')
        call map(['autoload', 'lsp', 'lua'], 's:LoadDirectory(v:val)')
        let l:self.is_loaded = 1
    endif

    call keg#load#entry#Handle(a:name, a:000)
endfunction

" An error in an autocommand can stop a write, or the :quit after it. So all code
" that can run during a write is called through this, which then returns 0.
function! g:keg_private.protect(Function) abort
    try
        return a:Function()
    catch /^\%(Vim:Interrupt$\)\@!/
        let b:keg_last_error = {'message': v:exception, 'detail': v:throwpoint}
        silent! call keg#ui#message#Warn(v:exception, ' See :KegInfo.')
    endtry
endfunction

let g:keg_private.scripts['plugin/keg.vim'] = s:Read('plugin/keg.vim')

command! -bar -range KegAction call g:keg_private.enter('KegAction', <line1>, <line2>)
command! -bar KegInfo call g:keg_private.enter('KegInfo')
command! -bar KegRestart call g:keg_private.enter('KegRestart')
command! -bar KegBuild call g:keg_private.enter('KegBuild')
command! -bar KegProfile call g:keg_private.enter('KegProfile')
command! -bar KegAst call g:keg_private.enter('KegAst')
command! -bar -bang -nargs=* -complete=file KegLint call g:keg_private.enter('KegLint', <bang>0, [<f-args>])
command! -bar -bang -nargs=* -complete=file KegFix call g:keg_private.enter('KegFix', <bang>0, [<f-args>])
command! -bang -nargs=? KegQuery call g:keg_private.enter('KegQuery', <bang>0, <q-args>)
command! -bar -nargs=1 KegNewRule call g:keg_private.enter('KegNewRule', <q-args>)

nnoremap <silent> <Plug>(keg_action) :KegAction<CR>
xnoremap <silent> <Plug>(keg_action) :KegAction<CR>

augroup keg
    autocmd!
    " ALE's registry is slow to load, so keg adds to it once something else needs it.
    autocmd SourcePost */autoload/ale/fix/registry.vim call g:keg_private.protect({-> g:keg_private.enter('SourcePost')})
    autocmd FileType * call g:keg_private.enter('FileType')
    autocmd BufWinEnter * call g:keg_private.enter('BufWinEnter')
    autocmd TextChanged,InsertLeave * call g:keg_private.enter('TextChanged')
    autocmd CursorHold * call g:keg_private.enter('CursorHold')
    autocmd FocusGained,ShellCmdPost * call g:keg_private.enter('FocusGained')
    autocmd BufWritePre * call g:keg_private.protect({-> g:keg_private.enter('BufWritePre', expand('<afile>', 1))})
    autocmd BufWritePost * call g:keg_private.protect({-> g:keg_private.enter('BufWritePost', expand('<afile>', 1))})
    autocmd User ALEWantResults call g:keg_private.protect({-> g:keg_private.enter('ALEWantResults')})
    autocmd User ALEFixPre call g:keg_private.protect({-> g:keg_private.enter('ALEFixPre')})
augroup END

" A plugin manager may load keg on demand, after the events above. So does an update.
if v:vim_did_enter || bufloaded(bufnr('')) && !empty(&filetype) || exists('*ale#fix#registry#Add')
    call g:keg_private.enter('CatchUp')
endif
