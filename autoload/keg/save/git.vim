" Description: Saves that git takes at once, before a late fix could follow.

" fugitive's :Gwrite stages the file as soon as it is written. Neovim 0.7 hides
" from an autocommand what set it off.
function! keg#save#git#WillStage() abort
    return exists('g:loaded_fugitive') && expand('<stack>') . expand('<sfile>') =~# 'fugitive#WriteCommand'
endfunction

" A commit message or a rebase's list is no part of the project, and must not
" wait for its tools.
function! keg#save#git#IsOwnFile(path) abort
    return stridx(a:path, '/.git/') >= 0
endfunction
