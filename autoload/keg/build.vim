" Description: Installing and building keg, in the background.

let s:longest_build = 300000
let s:start = 0
" Kept, so that a build that fails is not tried again at each key.
let s:error = {}

function! keg#build#IsRunning() abort
    return keg#job#IsAwaited(s:start, s:longest_build)
endfunction

function! keg#build#Error() abort
    return s:error
endfunction

function! s:OnExit(Callback, exit_code, output) abort
    let s:start = 0

    if a:exit_code == 0
        call keg#message#Info('Built.')
    elseif keg#update#MayRunFromDisk()
        let s:error = keg#job#Error(a:exit_code, a:output)
        let s:error.message = 'The build failed. See :KegInfo, then run :KegBuild.'
        call keg#message#Warn(s:error.message)
    endif

    call a:Callback()
endfunction

function! s:Start(buffer, flags, Callback) abort
    if !keg#build#IsRunning()
        let s:start = keg#wait#Now()
        let s:error = {}
        call keg#message#Info('Installing and building, in the background.')
        let l:command = keg#job#Command(a:buffer, ['setup/install.js'] + a:flags)
        call keg#job#Run(a:buffer, l:command, function('s:OnExit', [a:Callback]))
    endif
endfunction

function! keg#build#Start(buffer) abort
    call s:Start(a:buffer, [], function('keg#request#Resume'))
endfunction

function! s:UseNewBuild() abort
    call keg#update#SetBuild('')
    call keg#socket#Close()
    call keg#request#Resume()
    call keg#lint#Refresh()
endfunction

function! keg#build#Again() abort
    let l:reason = keg#job#WhyUnusable(bufnr(''))

    if empty(l:reason)
        call s:Start(bufnr(''), ['--force'], function('s:UseNewBuild'))
    else
        call keg#message#Warn(l:reason)
    endif
endfunction
