" Description: One-line messages that never need Enter.

let s:waiting = []
let s:last = ''
" A warning gets this many milliseconds to be read, and longer if it stays on the screen.
let s:reading_time = 5000
let s:warning = {'is_set': 0}

" The `ending` is kept whole, however much of the text is cut.
function! s:Fit(text, ending) abort
    let l:room = v:echospace - strdisplaywidth(strtrans(a:ending))
    let l:whole = strtrans('keg: ' . a:text)
    let l:line = strcharpart(l:whole, 0, l:room)

    while strdisplaywidth(l:line) > max([l:room, 0])
        let l:line = strcharpart(l:line, 0, strchars(l:line) - 1)
    endwhile

    " Half of a word could be taken for another, as in a command to run.
    if l:whole[len(l:line):] =~# '^\w'
        let l:line = substitute(l:line, '\s\+\S\{,12}$', '', '')
    endif

    if l:line isnot# l:whole && strdisplaywidth(l:line . '...') <= l:room
        let l:line .= '...'
    endif

    return l:room < 10 && !empty(a:ending) ? s:Fit(a:ending . a:text, '') : l:line . strtrans(a:ending)
endfunction

" Vim's own message about a write would cover this one, and this one a prompt.
function! s:MayShow() abort
    return !keg#save#IsWriting() && mode(1) !~# '^\(c$\|r\)'
endfunction

function! s:IsWarningUnread() abort
    return s:warning.is_set && (keg#async#wait#Now() - s:warning.time < s:reading_time || keg#ui#message#IsShown(s:warning.start))
endfunction

function! s:Show(highlight, text, ending) abort
    redraw
    execute 'echohl' a:highlight
    " no-custom-checks
    echomsg s:Fit(a:text, a:ending)
    echohl None
    let s:last = a:text
endfunction

" What a save or :KegFix has to say must not be covered by the news that follows its writes.
" An empty text ends that.
function! keg#ui#message#Protect(text) abort
    let s:warning = {'is_set': !empty(a:text), 'start': matchstr(a:text, '^[ -~]\{,12}'), 'time': keg#async#wait#Now()}
endfunction

function! s:ShowWaiting() abort
    call uniq(s:waiting)

    while !empty(s:waiting)
        let [l:highlight, l:text, l:ending] = s:waiting[0][:2]

        if len(s:waiting[0]) == 3 || !s:IsWarningUnread()
            call s:Show(l:highlight, l:text, l:ending)
        endif

        call remove(s:waiting, 0)
    endwhile
endfunction

function! s:Queue(message) abort
    call keg#async#timer#LaterWhen(function('s:MayShow'), function('s:ShowWaiting'))
    call add(s:waiting, a:message)
endfunction

function! keg#ui#message#Count(number, one, many) abort
    return a:number . ' ' . (a:number == 1 ? a:one : a:many)
endfunction

function! keg#ui#message#Fits(text) abort
    return s:Fit(a:text, '') is# strtrans('keg: ' . a:text)
endfunction

function! keg#ui#message#Info(text) abort
    call s:Queue(['None', a:text, ''])
endfunction

" An optional second argument is an ending that must not be cut off.
function! keg#ui#message#Warn(text, ...) abort
    call s:Queue(['WarningMsg', a:text, get(a:000, 0, '')])
endfunction

" This is for news that nobody has asked for. It is dropped rather than cover a protected warning.
function! keg#ui#message#Aside(text, is_warning) abort
    call s:Queue([a:is_warning ? 'WarningMsg' : 'None', a:text, '', 'aside'])
endfunction

function! keg#ui#message#IsShown(start) abort
    let l:wanted = 'keg: ' . a:start
    let l:row = &lines - max([&cmdheight, 1]) + 1

    return join(map(range(1, len(l:wanted)), 'screenstring(l:row, v:val)'), '') is# l:wanted
endfunction

" Clears a progress message, unless another message has replaced it.
function! keg#ui#message#Clear(start) abort
    if mode(1) is# 'n' && keg#ui#message#IsShown(a:start)
        " no-custom-checks
        echo ''
    endif
endfunction

" Clears the last message if it matches, since it no longer holds.
function! keg#ui#message#Withdraw(pattern) abort
    if s:last =~# a:pattern
        call keg#ui#message#Clear(matchstr(s:last, '^[ -~]\{,12}'))
    endif
endfunction

" Progress stays out of :messages, and shows only in Normal mode.
function! keg#ui#message#Progress(text) abort
    if mode(1) is# 'n'
        redraw
        " no-custom-checks
        echo s:Fit(a:text, '')
    endif
endfunction
