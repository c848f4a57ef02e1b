" Description: :KegRestart and :KegBuild

function! s:OnRestarted(exit_code, output) abort
    if a:exit_code == 0
        call keg#ui#message#Info('Restarted.')
        call keg#lint#Refresh()
        call map(keg#buffer#InAnyWindow(), 'keg#client#Wake(v:val)')
    else
        call keg#ui#message#Warn(keg#daemon#job#Error(a:exit_code, a:output).message)
    endif
endfunction

function! keg#commands#daemon#Restart() abort
    call keg#daemon#job#Run(bufnr(''), keg#daemon#job#Command(bufnr(''), ['bin/keg', 'restart']), function('s:OnRestarted'))
endfunction

function! s:UseNewBuild() abort
    call keg#load#update#SetBuild('')
    call keg#daemon#socket#Close()
    call keg#daemon#request#Resume()
    call keg#lint#Refresh()
endfunction

function! keg#commands#daemon#Build() abort
    call keg#daemon#build#Start(bufnr(''), ['--force'], function('s:UseNewBuild'))
endfunction
