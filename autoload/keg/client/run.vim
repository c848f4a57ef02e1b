" Description: A save's run of the fixer for Neovim's own client. Its record has
"   the fields of ALE's that keg reads, so the save then goes the same way.

function! s:Finish(run, lines) abort
    call extend(a:run, {'output': a:lines, 'done': 1})
    call keg#save#late#WriteFinished()
endfunction

function! keg#client#run#Start(buffer) abort
    let l:lines = getbufline(a:buffer, 1, '$')
    let l:run = {'keg_is_own': 1, 'lines_before': l:lines, 'done': 0, 'should_save': 0, 'changes_made': 0}
    let l:deferred = keg#fix#Start(a:buffer, l:run, l:lines, keg#ale#fixers#Tools(['keg']))

    if empty(l:deferred)
        call extend(l:run, {'output': l:lines, 'done': 1})
    else
        let l:deferred.result_callback = function('s:Finish', [l:run])
    endif

    return l:run
endfunction
