" Description: keg's scripts as jobs. With ALE they are its jobs, and follow its shell and wrapper.

" No process ends with this code.
let s:exit_updated = -2
" The jobs of the scripts before an update may still run.
let s:last_type = float2nr(reltimefloat(reltime()) * 1000)

function! keg#daemon#job#IsRemote(buffer) abort
    return exists('g:loaded_ale') && !empty(keg#Var(a:buffer, 'command_wrapper'))
    \   || !empty(keg#ale#FilenameMappings(a:buffer))
endfunction

function! keg#daemon#job#Quote(word) abort
    return exists('g:loaded_ale') ? keg#ale#Quote(a:word) : keg#client#job#Quote(a:word)
endfunction

function! keg#daemon#job#MapPath(buffer, path) abort
    return keg#ale#MapPath(a:path, keg#ale#FilenameMappings(a:buffer))
endfunction

" Returns the settings that decide where a buffer's commands run.
function! keg#daemon#job#Host(buffer) abort
    return deepcopy([keg#Var(a:buffer, 'keg_node'), keg#Var(a:buffer, 'command_wrapper'), keg#ale#FilenameMappings(a:buffer)])
endfunction

" Returns a buffer with the same host settings, or 0. Long work can outlive its buffer's
" variables, and a wrapper may be there to confine the project's code.
function! keg#daemon#job#BufferWith(host, preferred) abort
    for l:buffer in [a:preferred] + map(getbufinfo({'bufloaded': 1}), 'v:val.bufnr')
        if bufexists(l:buffer) && keg#daemon#job#Host(l:buffer) ==# a:host
            return l:buffer
        endif
    endfor

    return 0
endfunction

function! keg#daemon#job#LocalNode(buffer) abort
    let l:node = keg#Var(a:buffer, 'keg_node')

    return exepath(l:node[0] is# '~' ? fnamemodify(l:node, ':p') : l:node)
endfunction

function! keg#daemon#job#Node(buffer) abort
    return keg#daemon#job#IsRemote(a:buffer) ? keg#Var(a:buffer, 'keg_node') : keg#daemon#job#LocalNode(a:buffer)
endfunction

" Returns the Node that the user wants in place of each project's own, or ''.
function! keg#daemon#job#NamedNode(buffer) abort
    return keg#Var(a:buffer, 'keg_node') is# 'node' ? '' : keg#daemon#job#Node(a:buffer)
endfunction

function! keg#daemon#job#WhyUnusable(buffer) abort
    if has('win32')
        return 'Native Windows is not supported yet. Use WSL.'
    endif

    return empty(keg#daemon#job#Node(a:buffer))
    \   ? printf('Cannot find "%s". Install Node 20.19 or later, or set g:ale_keg_node.', keg#Var(a:buffer, 'keg_node'))
    \   : ''
endfunction

" The first word is one of keg's scripts. A command in bin/ is taken from the
" daemon's own build, whatever has become of keg's directory.
function! keg#daemon#job#Command(buffer, words) abort
    let l:built = a:words[0] =~# '^bin/' && !keg#daemon#job#IsRemote(a:buffer) ? keg#load#update#Program(a:words[0][4:]) : ''
    let l:script = empty(l:built) ? keg#daemon#job#MapPath(a:buffer, keg#Path(a:words[0])) : l:built
    let l:named = keg#daemon#job#NamedNode(a:buffer)
    " By itself, env would take a path with a '=' in it for a variable.
    let l:node = empty(l:named)
    \   ? [keg#daemon#job#Node(a:buffer)]
    \   : ['env', 'KEG_NODE=' . l:named, '/bin/sh', '-c', 'exec "$KEG_NODE" "$@"', 'keg']

    return join(map(l:node + [l:script] + a:words[1:], 'keg#daemon#job#Quote(v:val)'))
endfunction

" Returns the redirection that gives a command a line as its input.
function! keg#daemon#job#Input(buffer, line) abort
    let l:file = exists('g:loaded_ale') ? ale#command#CreateDirectory(a:buffer) . '/input' : keg#client#job#InputFile()
    call writefile([a:line], l:file, 'S') " no-custom-checks

    return ' < ' . keg#daemon#job#Quote(l:file)
endfunction

" Returns the exit code and the output of a job that would be of another version than these scripts.
function! keg#daemon#job#Updated() abort
    return [s:exit_updated, ['keg: An update of keg came in between. Try again.']]
endfunction

" Calls back with the exit code and the output. Returns a function that stops the job.
function! keg#daemon#job#Run(buffer, command, Callback) abort
    let s:last_type += 1
    let l:type = 'keg-' . s:last_type
    let l:OnExit = keg#load#update#Guard({code, output -> a:Callback(code, filter(copy(output), '!empty(v:val)'))})
    let l:program = keg#load#update#Program('keg')

    if (empty(l:program) || stridx(a:command, keg#daemon#job#Quote(l:program)) < 0) && !keg#load#update#MayRunFromDisk()
        call call(a:Callback, keg#daemon#job#Updated())
    elseif !exists('g:loaded_ale')
        return keg#client#job#Run(a:command, l:OnExit)
    elseif empty(keg#ale#RunJob(a:buffer, l:type, a:command, {_, output, data -> l:OnExit(data.exit_code, output)}))
        call a:Callback(2, ['Could not start a job. Check ''shell''.'])
    endif

    return function('keg#ale#StopJob', [a:buffer, l:type])
endfunction

" Returns whether to keep waiting for a job. `start` is 0 if none has started.
" CTRL-C can end the callback that reports its exit, so the wait has a limit.
function! keg#daemon#job#IsAwaited(start, milliseconds) abort
    return a:start isnot 0 && keg#async#wait#Now() - a:start < keg#async#wait#Timeout(a:milliseconds)
endfunction

function! keg#daemon#job#Error(exit_code, output) abort
    let l:first = get(a:output, 0, 'A job ended with exit code ' . a:exit_code . '.')
    let l:kind = a:exit_code == s:exit_updated ? 'updated' : 'keg'

    return {'kind': l:kind, 'message': substitute(l:first, '^keg: ', '', ''), 'detail': join(a:output, "\n")}
endfunction
