" Description: Blocking while replies still come in.

let s:depth = 0

function! keg#async#wait#Now() abort
    return reltimefloat(reltime()) * 1000
endfunction

" Returns how long to block for an answer that cannot be used later, by default
" the time that a fix gets. Tests set the variable, so as to race no clock.
function! keg#async#wait#Timeout(...) abort
    return get(g:, 'keg_private_longest_wait', get(a:000, 0, 10000))
endfunction

" Returns 0 if the time ran out or CTRL-C was pressed.
function! keg#async#wait#Until(Condition, milliseconds) abort
    let l:deadline = keg#async#wait#Now() + a:milliseconds
    let l:outer_depth = s:depth

    try
        let s:depth += 1

        while !a:Condition()
            if keg#async#wait#Now() >= l:deadline
                return 0
            endif

            " Vim runs no timer while it writes and quits.
            call keg#daemon#socket#Flush()
            sleep 1m
        endwhile
    catch /^Vim:Interrupt$/
        return 0
    catch
        " A callback's error arrives here, and must not stop a write.
        call keg#ui#message#Warn(v:exception)

        return 0
    finally
        let s:depth = l:outer_depth
    endtry

    return 1
endfunction

function! keg#async#wait#IsWaiting() abort
    return s:depth > 0
endfunction

" The user is idle between commands. Replies also come while a save waits
" for its fix, which may be in the middle of :cdo or a macro.
function! keg#async#wait#IsIdle() abort
    return mode(1) =~# '^\(n\|nt\|t\)$'
    \   && s:depth == 0
    \   && empty(getcmdwintype())
    \   && empty(reg_executing())
    \   && !keg#save#IsWriting()
    \   && !(exists('*state') && !empty(state('moxw')))
endfunction

function! keg#async#wait#WhenIdle(Function) abort
    call keg#async#timer#When(function('keg#async#wait#IsIdle'), a:Function)
endfunction

" The `budget` is time that a run of commands shares, such as the writes of :wall.
" A pause, or the same buffer coming round again, starts a new run.
" An optional last argument is the time from which the wait is counted.
function! keg#async#wait#Within(budget, buffer, Condition, milliseconds, ...) abort
    let l:start = get(a:000, 0, keg#async#wait#Now())

    if l:start - a:budget.last_used > 1000 || has_key(a:budget.buffers, a:buffer)
        call extend(a:budget, {'spent': 0, 'buffers': {}})
    endif

    let l:is_met = keg#async#wait#Until(a:Condition, l:start + a:milliseconds - a:budget.spent - keg#async#wait#Now())
    let a:budget.buffers[a:buffer] = 1
    let a:budget.last_used = keg#async#wait#Now()
    let a:budget.spent = l:is_met ? a:budget.spent + a:budget.last_used - l:start : a:milliseconds

    return l:is_met
endfunction
