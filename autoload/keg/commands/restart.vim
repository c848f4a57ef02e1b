" Description: :KegRestart

function! s:OnRestarted(exit_code, output) abort
    if a:exit_code == 0
        call keg#ui#message#Info('Restarted.')
        call keg#lint#Refresh()
    else
        call keg#ui#message#Warn(keg#daemon#job#Error(a:exit_code, a:output).message)
    endif
endfunction

function! keg#commands#restart#Restart() abort
    let l:buffer = bufnr('')
    let l:reason = keg#daemon#job#WhyUnusable(l:buffer)

    if empty(l:reason)
        call keg#daemon#job#Run(l:buffer, keg#daemon#job#Command(l:buffer, ['bin/keg', 'restart']), function('s:OnRestarted'))
    else
        call keg#ui#message#Warn(l:reason)
    endif
endfunction
