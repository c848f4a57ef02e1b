" Description: Neovim's own jobs, where there is no ALE to run them.

" These files hold the input of jobs. Each is removed when its job ends.
let s:inputs = []

" The commands are for /bin/sh, whatever 'shell' is.
function! keg#client#job#Quote(word) abort
    return "'" . substitute(a:word, "'", "'\\\\''", 'g') . "'"
endfunction

function! keg#client#job#InputFile() abort
    return add(s:inputs, tempname())[-1] " no-custom-checks
endfunction

function! s:OnOutput(job, id, lines, stream) abort
    let a:job[a:stream] = a:lines
endfunction

function! s:OnExit(job, id, exit_code, event) abort
    call map(a:job.inputs, 'delete(v:val)')

    if !a:job.is_stopped
        call a:job.on_exit(a:exit_code, a:job.stdout + a:job.stderr)
    endif
endfunction

function! s:Stop(job) abort
    let a:job.is_stopped = 1
    call jobstop(a:job.id)
endfunction

" Calls back with the exit code and the output. Returns a function that stops the job.
function! keg#client#job#Run(command, OnExit) abort
    let l:job = {'on_exit': a:OnExit, 'inputs': s:inputs, 'stdout': [], 'stderr': [], 'is_stopped': 0}
    let s:inputs = []
    let l:job.id = jobstart(['/bin/sh', '-c', a:command], {
    \   'stdin': 'null',
    \   'stdout_buffered': 1,
    \   'stderr_buffered': 1,
    \   'on_stdout': function('s:OnOutput', [l:job]),
    \   'on_stderr': function('s:OnOutput', [l:job]),
    \   'on_exit': function('s:OnExit', [l:job]),
    \})

    return function('s:Stop', [l:job])
endfunction
