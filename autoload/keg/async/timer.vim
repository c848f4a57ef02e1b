" Description: Timers that survive CTRL-C. It ends a callback at any line, even
"   before the first, so no callback may be what starts the next timer. These
"   repeat until their function has returned, so it must be safe to call again.

let s:poll_interval = 50

function! s:Attempt(task, timer) abort
    " The function may wait, and timers fire meanwhile.
    if a:task.is_running || !a:task.is_due()
        return
    endif

    try
        let a:task.is_running = 1
        call a:task.run()
        call timer_stop(a:timer)
    finally
        let a:task.is_running = 0
    endtry
endfunction

function! s:Callback(IsDue, Function) abort
    return function('s:Attempt', [{'is_due': a:IsDue, 'run': a:Function, 'is_running': 0}])
endfunction

" Calls a function after a delay. Returns an id for timer_stop().
function! keg#async#timer#After(delay, Function) abort
    return keg#load#update#Timer(a:delay, s:Callback({-> 1}, a:Function), {'repeat': -1})
endfunction

" Calls a function now if a condition holds, and else once it does.
function! keg#async#timer#When(IsDue, Function) abort
    let l:Callback = s:Callback(a:IsDue, a:Function)
    call l:Callback(keg#load#update#Timer(s:poll_interval, l:Callback, {'repeat': -1}))
endfunction

" This is the same, but it waits for the current command to end.
function! keg#async#timer#LaterWhen(IsDue, Function) abort
    call keg#async#timer#After(0, {-> keg#async#timer#When(a:IsDue, a:Function)})
endfunction
