" Description: :KegNewRule

function! s:OnExit(directory, exit_code, output) abort
    if a:exit_code != 0
        return keg#ui#message#Warn(keg#daemon#job#Error(a:exit_code, a:output).message)
    endif

    execute 'split' fnameescape(simplify(a:directory . '/' . matchstr(matchstr(a:output, '^Created '), ' \zs.*')))
    let l:window = win_getid()
    call keg#ui#scratch#Open('keg-rule', 'botright ' . len(a:output), a:output)
    call win_gotoid(l:window)
endfunction

" The rule belongs to the project of the current file.
function! keg#commands#rule#New(name) abort
    let l:buffer = bufnr('')
    let l:directory = keg#buffer#IsFile(l:buffer) ? fnamemodify(keg#buffer#Path(l:buffer), ':h') : getcwd()
    let l:directory = isdirectory(l:directory) ? l:directory : getcwd()
    let l:manifests = filter(keg#load#scope#ProjectFiles(l:directory . '/rule'), 'v:val =~# ''/package\.json$''')
    let l:directory = empty(l:manifests) ? l:directory : fnamemodify(l:manifests[0], ':h')
    let l:command = 'cd ' . keg#daemon#job#Quote(l:directory) . ' && ' . keg#daemon#job#Command(l:buffer, ['bin/keg', 'new-rule', a:name])
    call keg#daemon#job#Run(l:buffer, l:command, function('s:OnExit', [l:directory]))
endfunction
