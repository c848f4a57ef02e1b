" Description: One-line messages that never need Enter.

let s:timer = -1

function! s:Fit(text) abort
    let l:line = strcharpart(strtrans('keg: ' . a:text), 0, v:echospace)

    while strdisplaywidth(l:line) > v:echospace
        let l:line = strcharpart(l:line, 0, strchars(l:line) - 1)
    endwhile

    return l:line
endfunction

function! s:Show(text, highlight, timer) abort
    " Vim's own message about a write would cover this one, and this one a prompt.
    if exists('*keg#save#IsWriting') && keg#save#IsWriting() || mode(1) =~# '^\(c$\|r\)'
        let s:timer = timer_start(50, function('s:Show', [a:text, a:highlight]))

        return
    endif

    redraw
    execute 'echohl' a:highlight
    " no-custom-checks
    echomsg s:Fit(a:text)
    echohl None
endfunction

function! s:Queue(text, highlight) abort
    call timer_stop(s:timer)
    let s:timer = timer_start(0, function('s:Show', [a:text, a:highlight]))
endfunction

function! keg#message#Info(text) abort
    call s:Queue(a:text, 'None')
endfunction

function! keg#message#Warn(text) abort
    call s:Queue(a:text, 'WarningMsg')
endfunction

" Stays out of :messages, and is left out unless the user is at rest.
function! keg#message#Progress(text) abort
    if mode(1) is# 'n'
        redraw
        " no-custom-checks
        echo s:Fit(a:text)
    endif
endfunction
