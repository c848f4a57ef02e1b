" Description: Installing and building keg, in the background.

let s:timeout = 300000
let s:start = 0
" The error is kept, so that a build that fails is not tried again at each key.
let s:error = {}

function! keg#daemon#build#IsRunning() abort
    return keg#daemon#job#IsAwaited(s:start, s:timeout)
endfunction

function! keg#daemon#build#Error() abort
    return s:error
endfunction

function! s:OnExit(Callback, exit_code, output) abort
    let s:start = 0

    if a:exit_code == 0
        call keg#ui#message#Info('Built.')
    elseif keg#load#update#MayRunFromDisk()
        let s:error = keg#daemon#job#Error(a:exit_code, a:output)
        let s:error.message = 'The build failed. See :KegInfo, then run :KegBuild.'
        call keg#ui#message#Warn(s:error.message)
    endif

    call a:Callback()
endfunction

function! keg#daemon#build#Start(buffer, flags, Callback) abort
    if !keg#daemon#build#IsRunning()
        let s:start = keg#async#wait#Now()
        let s:error = {}
        call keg#ui#message#Info('Installing and building, in the background.')
        let l:command = keg#daemon#job#Command(a:buffer, ['setup/install.js'] + a:flags)
        call keg#daemon#job#Run(a:buffer, l:command, function('s:OnExit', [a:Callback]))
    endif
endfunction
