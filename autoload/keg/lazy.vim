" Description: Catching up, when a plugin manager loads keg after the first buffer.

function! s:CatchUpBuffer() abort
    let l:buffer = bufnr('')
    " These may turn ALE off here, so they come before anything runs.
    call keg#ale#ApplyPatternOptions(l:buffer)
    execute 'doautocmd <nomodeline> keg FileType' fnameescape(&filetype)
    doautocmd <nomodeline> keg BufWinEnter

    if g:ale_lint_on_enter && !exists('b:keg_lint_id') && keg#lint#Applies(l:buffer)
        call ale#Queue(0, 'lint_file', l:buffer)
    endif
endfunction

" ALE sees to the other buffers as they come into a window.
function! s:CatchUpWindows() abort
    for l:buffer in exists('g:loaded_ale') ? uniq(sort(map(getwininfo(), 'v:val.bufnr'))) : []
        if keg#buffer#IsFile(l:buffer) && !empty(getbufvar(l:buffer, '&filetype'))
            call keg#buffer#Call(l:buffer, function('s:CatchUpBuffer'))
        endif
    endfor
endfunction

function! keg#lazy#CatchUp() abort
    if keg#ale#MayHaveLoadedLinters()
        for l:filetype in readdir(keg#Path('ale_linters'))
            call keg#lint#Define(l:filetype)
        endfor
    endif

    " ALE itself may be next to load.
    call keg#timer#After(0, function('s:CatchUpWindows'))
endfunction
