" Description: What example/run.js does in Vim: open, read the problems, save.

set nocompatible noswapfile encoding=utf-8 packpath=$VIMRUNTIME
let &runtimepath = join([escape($ALE_DIR, ','), escape(expand('<sfile>:p:h:h'), ','), $VIMRUNTIME], ',')
filetype on

" A user's own vimrc needs only these two lines.
let g:ale_fixers = {'javascript': ['keg'], 'typescript': ['keg']}
let g:ale_fix_on_save = 1

let g:ale_linters = {'javascript': ['keg']}

function! s:Describe(title) abort
    while ale#engine#IsCheckingBuffer(bufnr(''))
        sleep 10m
    endwhile

    let l:problems = map(copy(ale#engine#GetLoclist(bufnr(''))), {_, item ->
    \   printf('  %d:%d %s %s %s', item.lnum, item.col, item.type, item.text, get(item, 'code', ''))
    \})

    return [a:title, ''] + map(readfile('cart.js'), '''  '' . v:val') + ['', 'ALE shows:', ''] + l:problems + ['']
endfunction

function! RunExample() abort
    let l:report = s:Describe('cart.js, as opened:')

    augroup example
        autocmd User ALEFixPost let s:is_fixed = 1
    augroup END

    write

    while !exists('s:is_fixed')
        sleep 10m
    endwhile

    call writefile(l:report + s:Describe('cart.js on disk, after :w'), 'report.txt')
    quit
endfunction
