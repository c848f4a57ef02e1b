" Description: :KegRestart

function! s:OnRestarted(exit_code, output) abort
    if a:exit_code == 0
        call keg#message#Info('Restarted.')
        call keg#lint#Refresh()
    else
        call keg#message#Warn(keg#job#Error(a:exit_code, a:output).message)
    endif
endfunction

function! keg#daemon#Restart() abort
    let l:buffer = bufnr('')
    let l:reason = keg#job#WhyUnusable(l:buffer)

    if empty(l:reason)
        call keg#job#Run(l:buffer, keg#job#Command(l:buffer, ['bin/keg', 'restart']), function('s:OnRestarted'))
    else
        call keg#message#Warn(l:reason)
    endif
endfunction
